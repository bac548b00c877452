"""An office's shared checks. An example: the rules were written from memory."""

from calclib.formula import formula
from calclib.units import *


@formula
def rc_bending(M_Ed, b, d, A_s, f_ck, f_yk):
    """Singly reinforced rectangular section in bending."""
    f_cd = 0.67 * f_ck / 1.5  # Design strength of concrete -> MPa
    f_yd = f_yk / 1.15  # Design strength of bars -> MPa
    x_u = A_s * f_yd / (0.8 * b * f_cd)  # Neutral axis -> mm
    x_u <= 0.45 * d  # Ductility
    M_Rd = A_s * f_yd * (d - 0.4 * x_u)  # Resistance -> kN-m
    M_Ed <= M_Rd  # Bending
    A_min = 0.0013 * b * d  # Least area of bars -> mm2
    A_min <= A_s  # Least steel
    return M_Rd
