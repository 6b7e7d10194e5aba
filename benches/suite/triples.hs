{-# LANGUAGE Strict #-}

-- The peer of triples.disco.
module Main (main) where

import Data.List (foldl')
import System.Environment (getArgs)

triples :: Integer -> [(Integer, Integer, Integer)]
triples n = [(a, b, c) | c <- [1 .. n], b <- [1 .. c], a <- [1 .. b], a * a + b * b == c * c]

answer :: Integer -> Integer
answer n = foldl' (+) 0 (map (\(a, b, c) -> a + b + c) (triples n))

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
