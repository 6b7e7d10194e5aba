{-# LANGUAGE Strict #-}

-- The peer of recaman.disco.
module Main (main) where

import Data.Set (Set)
import qualified Data.Set as Set
import System.Environment (getArgs)

walk :: Integer -> Integer -> Integer -> Set Integer -> Integer
walk n step here seen
  | step > n = here
  | otherwise =
      let next = if here > step && Set.notMember (here - step) seen then here - step else here + step
       in walk n (step + 1) next (Set.insert next seen)

answer :: Integer -> Integer
answer n = walk n 1 0 (Set.singleton 0)

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
