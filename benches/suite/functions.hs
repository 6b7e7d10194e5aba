{-# LANGUAGE Strict #-}

-- The peer of functions.disco.
module Main (main) where

import Data.List (foldl')
import System.Environment (getArgs)

type Six = (Bool, Maybe Bool)

points :: [Six]
points = [(side, place) | side <- [False, True], place <- [Nothing, Just False, Just True]]

table :: Six -> Six -> Six -> Six -> Six -> Six -> Six -> Six
table a b c d e f x = case x of
  (False, Nothing) -> a
  (False, Just False) -> b
  (False, Just True) -> c
  (True, Nothing) -> d
  (True, Just False) -> e
  (True, Just True) -> f

functions :: [Six -> Six]
functions = [table a b c d e f | a <- points, b <- points, c <- points, d <- points, e <- points, f <- points]

applied :: (a -> a) -> Integer -> a -> a
applied _ 0 x = x
applied f k x = applied f (k - 1) (f x)

roots :: Integer -> Integer
roots k = toInteger (length [f | f <- functions, all (\x -> applied f k x == x) points])

answer :: Integer -> Integer
answer n = foldl' (+) 0 (map roots [1 .. n])

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
