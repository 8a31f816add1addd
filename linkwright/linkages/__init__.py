"""Any linkage with one freedom, and its motion in NumPy. This checks the search, so it shares no code with it."""

from linkwright.linkages.chain import Chain, Slide
from linkwright.linkages.documents import fields_of, linkage_of, read_linkage
from linkwright.linkages.dyad_motion import motion_of
from linkwright.linkages.linkage import Linkage
from linkwright.linkages.motion import Motion
from linkwright.linkages.poses import Poses

__all__ = ["Chain", "Linkage", "Motion", "Poses", "Slide", "fields_of", "linkage_of", "motion_of", "read_linkage"]
