{-# LANGUAGE Strict #-}

-- The peer of mersenne.disco.
module Main (main) where

import Data.List (foldl')
import System.Environment (getArgs)

residue :: Integer -> Integer -> Integer -> Integer
residue 0 s _ = s
residue k s m = residue (k - 1) ((s * s - 2) `mod` m) m

answer :: Integer -> Integer
answer n = foldl' (+) 0 [p | p <- [3, 5 .. n], residue (p - 2) 4 (2 ^ p - 1) == 0]

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
