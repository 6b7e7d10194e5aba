{-# LANGUAGE Strict #-}

-- The peer of coprime.disco.
module Main (main) where

import System.Environment (getArgs)

euclid :: Integer -> Integer -> Integer
euclid a 0 = a
euclid a b = euclid b (a `rem` b)

answer :: Integer -> Integer
answer n = toInteger (length [(a, b) | a <- [1 .. n], b <- [1 .. n], euclid a b == 1])

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
