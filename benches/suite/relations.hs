{-# LANGUAGE Strict #-}

-- The peer of relations.disco.
module Main (main) where

import Data.List (foldl')
import Data.Set (Set)
import qualified Data.Set as Set
import System.Environment (getArgs)

data Pair = Pair Integer Integer deriving (Eq, Ord)

relation :: Integer -> Set Pair
relation k = Set.fromList [Pair a ((a * a + k * a + k `quot` 13) `rem` 13) | a <- [0 .. 12]]

compose :: Set Pair -> Set Pair -> Set Pair
compose r s = Set.fromList [Pair a d | Pair a b <- Set.toList r, Pair c d <- Set.toList s, b == c]

closure :: Set Pair -> Set Pair
closure r = let larger = Set.union r (compose r r) in if larger == r then r else closure larger

answer :: Integer -> Integer
answer n = foldl' (+) 0 [toInteger (Set.size (closure (relation k))) | k <- [1 .. n]]

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
