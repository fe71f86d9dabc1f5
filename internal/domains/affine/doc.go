// Package affine has two domains of affine relations: equations modulo a power of two, which hold
// through wrap-around, and grids over the mathematical integers.
package affine
