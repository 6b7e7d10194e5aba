{-# LANGUAGE Strict #-}

-- The peer of dice.disco.
module Main (main) where

import Data.Map.Strict (Map)
import qualified Data.Map.Strict as Map
import System.Environment (getArgs)

totals :: Integer -> Map Integer Integer
totals 0 = Map.singleton 0 1
totals n = Map.fromListWith (+) [(total + die, ways) | (total, ways) <- Map.toList (totals (n - 1)), die <- [1 .. 6]]

answer :: Integer -> Integer
answer n = Map.foldl' (+) 0 (Map.filterWithKey (\total _ -> total `rem` 7 == 0) (totals n)) `rem` 1000000007

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
