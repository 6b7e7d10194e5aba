{-# LANGUAGE Strict #-}

-- The peer of heap.disco.
module Main (main) where

import System.Environment (getArgs)

data Heap = Empty | Node Integer Integer Heap Heap

rank :: Heap -> Integer
rank Empty = 0
rank (Node r _ _ _) = r

node :: Integer -> Heap -> Heap -> Heap
node x a b = if rank a >= rank b then Node (rank b + 1) x a b else Node (rank a + 1) x b a

merge :: Heap -> Heap -> Heap
merge Empty h = h
merge h Empty = h
merge g@(Node _ x a b) h@(Node _ y c d)
  | x <= y = node x a (merge b h)
  | otherwise = node y c (merge g d)

fill :: Integer -> Integer -> Heap -> Heap
fill 0 _ h = h
fill n x h = fill (n - 1) (48271 * x `rem` 2147483647) (merge (node x Empty Empty) h)

drain :: Heap -> Integer -> Integer
drain Empty s = s
drain (Node _ x a b) s = drain (merge a b) ((31 * s + x) `rem` 1000000007)

answer :: Integer -> Integer
answer n = drain (fill n 1 Empty) 0

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
