{-# LANGUAGE Strict #-}

-- The peer of products.disco.
module Main (main) where

import qualified Data.Set as Set
import System.Environment (getArgs)

answer :: Integer -> Integer
answer n = toInteger (Set.size (Set.fromList [a * b | a <- [1 .. n], b <- [1 .. n]]))

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
