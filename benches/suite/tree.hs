{-# LANGUAGE Strict #-}

-- The peer of tree.disco.
module Main (main) where

import System.Environment (getArgs)

data Tree = Leaf | Node Tree Integer Tree

add :: Integer -> Tree -> Tree
add x Leaf = Node Leaf x Leaf
add x (Node l key r) = case compare x key of
  LT -> Node (add x l) key r
  GT -> Node l key (add x r)
  EQ -> Node l key r

grow :: Integer -> Integer -> Tree -> Tree
grow 0 _ tree = tree
grow n x tree = grow (n - 1) (48271 * x `rem` 2147483647) (add x tree)

depths :: Integer -> Tree -> Integer
depths _ Leaf = 0
depths d (Node l _ r) = d + depths (d + 1) l + depths (d + 1) r

answer :: Integer -> Integer
answer n = depths 0 (grow n 1 Leaf)

main :: IO ()
main = getArgs >>= mapM_ (print . answer . read)
