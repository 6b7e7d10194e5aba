{-# LANGUAGE Strict #-}

-- The peer of partitions.disco.
module Main (main) where

import Control.Monad.ST (ST, runST)
import Data.Array.ST (STArray, newArray, readArray, writeArray)
import System.Environment (getArgs)

-- A negative entry has not been worked out yet.
type Table s = STArray s (Int, Int) Integer

ways :: Table s -> Integer -> Integer -> ST s Integer
ways _ 0 _ = pure 1
ways _ _ 0 = pure 0
ways table n k
  | k > n = ways table n n
  | otherwise = do
      let key = (fromInteger n, fromInteger k)
      known <- readArray table key
      if known >= 0
        then pure known
        else do
          with <- ways table (n - k) k
          without <- ways table n (k - 1)
          let result = (with + without) `rem` 1000000007
          writeArray table key result
          pure result

answer :: Integer -> Integer
answer n = runST $ do
  table <- newArray ((0, 0), (fromInteger n, fromInteger n)) (-1)
  ways table n n

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
