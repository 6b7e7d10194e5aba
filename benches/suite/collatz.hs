{-# LANGUAGE Strict #-}

-- The peer of collatz.disco.
module Main (main) where

import Data.List (foldl')
import System.Environment (getArgs)

steps :: Integer -> Integer -> Integer
steps n taken
  | n == 1 = taken
  | n `rem` 2 == 0 = steps (n `quot` 2) (taken + 1)
  | otherwise = steps (3 * n + 1) (taken + 1)

answer :: Integer -> Integer
answer n = foldl' max 0 [steps k 0 | k <- [1 .. n]]

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
