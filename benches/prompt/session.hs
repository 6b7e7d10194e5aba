-- The peer of session.disco.
module Session (euclid) where

euclid :: Integer -> Integer -> Integer
euclid a 0 = a
euclid a b = euclid b (a `mod` b)
