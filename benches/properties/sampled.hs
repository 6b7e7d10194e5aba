{-# LANGUAGE FlexibleContexts #-}

-- The properties of sampled.disco. Prints how many cases were tried, and fails if one did.
--
-- > sampled quickcheck PROPERTY CASES
-- > sampled smallcheck PROPERTY DEPTH
module Main (main) where

import Data.IORef (modifyIORef', newIORef, readIORef)
import qualified Data.Set as Set
import System.Environment (getArgs)
import System.Exit (die)
import qualified Test.QuickCheck as Quick
import qualified Test.SmallCheck as Small
import Test.SmallCheck.Drivers (smallCheckWithHook)

distributes :: Integer -> Integer -> Integer -> Bool
distributes a b c = a * (b + c) == a * b + a * c

reverses :: [Integer] -> [Integer] -> Bool
reverses xs ys = reverse (xs ++ ys) == reverse ys ++ reverse xs

includes :: [Integer] -> [Integer] -> Bool
includes xs ys = Set.size (Set.union a b) + Set.size (Set.intersection a b) == Set.size a + Set.size b
  where
    a = Set.fromList xs
    b = Set.fromList ys

check :: (Quick.Testable p, Small.Testable IO p) => String -> Int -> p -> IO ()
check "quickcheck" cases property = do
  result <- Quick.quickCheckWithResult Quick.stdArgs {Quick.maxSuccess = cases, Quick.chatty = False} property
  if Quick.isSuccess result then print (Quick.numTests result) else die (Quick.output result)
check _ depth property = do
  cases <- newIORef (0 :: Int)
  failure <- smallCheckWithHook depth (\_ -> modifyIORef' cases (+ 1)) property
  maybe (readIORef cases >>= print) (die . show) failure

main :: IO ()
main = do
  arguments <- getArgs
  case arguments of
    [tool, "distributes", size] -> check tool (read size) distributes
    [tool, "reverses", size] -> check tool (read size) reverses
    [tool, "includes", size] -> check tool (read size) includes
    _ -> die "usage: sampled quickcheck|smallcheck PROPERTY SIZE"
