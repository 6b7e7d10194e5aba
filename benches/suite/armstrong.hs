{-# LANGUAGE Strict #-}

-- The peer of armstrong.disco.
module Main (main) where

import Data.List (foldl')
import System.Environment (getArgs)

digits :: Integer -> Integer
digits n = if n < 10 then 1 else 1 + digits (n `quot` 10)

powerSum :: Integer -> Int -> Integer
powerSum 0 _ = 0
powerSum n e = (n `rem` 10) ^ e + powerSum (n `quot` 10) e

answer :: Integer -> Integer
answer n = foldl' (+) 0 [k | k <- [1 .. n], powerSum k (fromInteger (digits k)) == k]

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
