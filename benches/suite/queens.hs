{-# LANGUAGE Strict #-}

-- The peer of queens.disco.
module Main (main) where

import System.Environment (getArgs)

safe :: Integer -> Integer -> [Integer] -> Bool
safe _ _ [] = True
safe q distance (c : cs) = q /= c && abs (q - c) /= distance && safe q (distance + 1) cs

solutions :: Integer -> Integer -> [Integer] -> [[Integer]]
solutions _ 0 placed = [placed]
solutions n k placed =
  [board | q <- [1 .. n], safe q 1 placed, board <- solutions n (k - 1) (q : placed)]

answer :: Integer -> Integer
answer n = toInteger (length (solutions n n []))

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
