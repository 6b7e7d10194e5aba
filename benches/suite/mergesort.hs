{-# LANGUAGE Strict #-}

-- The peer of mergesort.disco.
module Main (main) where

import Data.List (foldl')
import System.Environment (getArgs)

scattered :: Integer -> Integer -> [Integer]
scattered 0 _ = []
scattered n x = x : scattered (n - 1) (48271 * x `rem` 2147483647)

split :: [Integer] -> [Integer] -> [Integer] -> ([Integer], [Integer])
split [] xs ys = (xs, ys)
split (x : rest) xs ys = split rest (x : ys) xs

merge :: [Integer] -> [Integer] -> [Integer]
merge [] ys = ys
merge xs [] = xs
merge as@(x : xs) bs@(y : ys)
  | x <= y = let rest = merge xs bs in x : rest
  | otherwise = let rest = merge as ys in y : rest

sort :: [Integer] -> [Integer]
sort [] = []
sort [x] = [x]
sort keys = let (xs, ys) = split keys [] [] in merge (sort xs) (sort ys)

answer :: Integer -> Integer
answer n = foldl' (\s x -> (31 * s + x) `rem` 1000000007) 0 (sort (scattered n 1))

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
