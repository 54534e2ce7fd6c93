"""Structures as frozen data, and the mesh that is made from them."""
