{-# LANGUAGE Strict #-}

-- The peer of fibonacci.disco.
module Main (main) where

import System.Environment (getArgs)

answer :: Integer -> Integer
answer n = if n < 2 then n else answer (n - 1) + answer (n - 2)

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
