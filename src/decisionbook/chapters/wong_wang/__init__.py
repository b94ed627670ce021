"""The chapter on Wong & Wang's model, as Ayers & Krishnamurthy report it."""
