{-# LANGUAGE Strict #-}

-- The peer of primes.disco.
module Main (main) where

import System.Environment (getArgs)

noFactorFrom :: Integer -> Integer -> Bool
noFactorFrom d n
  | d * d > n = True
  | n `rem` d == 0 = False
  | otherwise = noFactorFrom (d + 1) n

answer :: Integer -> Integer
answer n = toInteger (length [k | k <- [2 .. n], noFactorFrom 2 k])

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
