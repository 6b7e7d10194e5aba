{-# LANGUAGE Strict #-}

-- The peer of bernoulli.disco.
module Main (main) where

import Data.Ratio (numerator, (%))
import System.Environment (getArgs)

differences :: Integer -> [Rational] -> [Rational]
differences k (a : rest@(b : _)) =
  let first = fromInteger k * (a - b)
      others = differences (k + 1) rest
   in first : others
differences _ _ = []

tip :: [Rational] -> Rational
tip [] = 0
tip [b] = b
tip row = tip (differences 1 row)

answer :: Integer -> Integer
answer n = numerator (tip [1 % k | k <- [1 .. n + 1]]) `mod` 1000000007

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
