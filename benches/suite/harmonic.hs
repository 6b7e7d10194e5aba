{-# LANGUAGE Strict #-}

-- The peer of harmonic.disco.
module Main (main) where

import Data.Ratio (numerator, (%))
import System.Environment (getArgs)

harmonic :: Integer -> Rational
harmonic 0 = 0
harmonic n = harmonic (n - 1) + 1 % n

answer :: Integer -> Integer
answer n = numerator (harmonic n) `rem` 1000000007

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
