import warnings

# pyHanko imports a class that cryptography has deprecated. Nothing here signs with DSA.
warnings.filterwarnings("ignore", message="DSA is deprecated")
