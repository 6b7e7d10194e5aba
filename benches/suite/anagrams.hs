{-# LANGUAGE Strict #-}

-- The peer of anagrams.disco.
module Main (main) where

import Data.Map.Strict (Map)
import qualified Data.Map.Strict as Map
import System.Environment (getArgs)

digits :: Integer -> Map Integer Integer
digits 0 = Map.empty
digits n = Map.insertWith (+) (n `rem` 10) 1 (digits (n `quot` 10))

answer :: Integer -> Integer
answer n = Map.foldl' (\s k -> s + k * k) 0 (Map.fromListWith (+) [(digits k, 1) | k <- [1 .. n]])

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
