{-# LANGUAGE Strict #-}

-- The peer of patterns.disco.
module Main (main) where

import System.Environment (getArgs)

josephus :: Integer -> Integer
josephus 0 = 0
josephus n = case n `quotRem` 2 of
  (k, 0) -> 2 * josephus k - 1
  (k, _) -> 2 * josephus k + 1

ternaryWeight :: Integer -> Integer
ternaryWeight 0 = 0
ternaryWeight n = case n `quotRem` 3 of
  (k, 0) -> ternaryWeight k
  (k, 1) -> 1 + ternaryWeight k
  (k, _) -> 2 + ternaryWeight k

total :: Integer -> Integer -> Integer
total 0 s = s
total n s = total (n - 1) (s + josephus n * ternaryWeight n)

answer :: Integer -> Integer
answer n = total n 0

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
