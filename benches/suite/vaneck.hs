{-# LANGUAGE Strict #-}

-- The peer of vaneck.disco.
module Main (main) where

import Data.Map.Strict (Map)
import qualified Data.Map.Strict as Map
import System.Environment (getArgs)

walk :: Integer -> Integer -> Integer -> Integer -> Map Integer Integer -> Integer
walk n place term total latest
  | place > n = total
  | otherwise =
      let next = maybe 0 (place -) (Map.lookup term latest)
       in walk n (place + 1) next (total + term) (Map.insert term place latest)

answer :: Integer -> Integer
answer n = walk n 1 0 0 Map.empty

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
