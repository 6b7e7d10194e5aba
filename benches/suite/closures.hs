{-# LANGUAGE Strict #-}

-- The peer of closures.disco.
module Main (main) where

import Data.List (foldl')
import System.Environment (getArgs)

compose :: (b -> c) -> (a -> b) -> a -> c
compose f g = \x -> f $! g x

twice :: (a -> a) -> a -> a
twice f = compose f f

affine :: Integer -> Integer -> Integer -> Integer
affine a b x = (a * x + b) `rem` 10007

pipeline :: Integer -> Integer -> Integer
pipeline k = foldr compose id [twice (affine a k) | a <- [1 .. 20]]

score :: (Integer -> Integer) -> Integer
score f = foldl' (+) 0 (filter (\y -> y `rem` 3 == 0) (map f [1 .. 50]))

answer :: Integer -> Integer
answer n = foldl' (+) 0 [score (pipeline k) | k <- [1 .. n]]

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
