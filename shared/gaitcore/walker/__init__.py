"""The smart walker's balance and step judgement (Viegas et al.). Forces are in dN (0.1 N), lengths in mm."""
