{-# LANGUAGE Strict #-}

-- The peer of pidigits.disco.
module Main (main) where

import System.Environment (getArgs)

spigot :: Integer -> Integer -> Integer -> Integer -> Integer -> Integer -> Integer
spigot 0 _ _ _ _ total = total
spigot n q r t i total =
  let u = 3 * (3 * i + 1) * (3 * i + 2)
      digit = (q * (27 * i - 12) + 5 * r) `quot` (5 * t)
   in spigot (n - 1) (q * (10 * i * (2 * i - 1))) (10 * u * (q * (5 * i - 2) + r - digit * t)) (t * u) (i + 1) (total + digit)

answer :: Integer -> Integer
answer n = spigot n 1 180 60 2 0

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
