{-# LANGUAGE Strict #-}

-- The peer of powerset.disco.
module Main (main) where

import Data.Set (Set)
import qualified Data.Set as Set
import System.Environment (getArgs)

sumFree :: Set Integer -> Bool
sumFree s = Set.null (Set.fromList [a + b | a <- Set.toList s, b <- Set.toList s] `Set.intersection` s)

answer :: Integer -> Integer
answer n = toInteger (Set.size (Set.filter sumFree (Set.powerSet (Set.fromList [1 .. n]))))

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
