{-# LANGUAGE Strict #-}

-- The peer of fractions.disco.
module Main (main) where

import Data.Ratio (denominator, numerator)
import System.Environment (getArgs)

next :: Rational -> Rational
next q = recip (fromInteger (2 * (numerator q `div` denominator q)) - q + 1)

walk :: Integer -> Rational -> Integer -> Integer
walk 0 _ found = found
walk n q found = walk (n - 1) (next q) (if abs (q * q - 2) < 1 / 2 then found + 1 else found)

answer :: Integer -> Integer
answer n = walk n 1 0

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
