<?xml version="1.0" encoding="UTF-8"?>
<policy type="and" name="FFV1 in Matroska" applies-to="video/*">
  <description>FFV1 version 3 in which every frame stands alone and damage can be located, with lossless audio.</description>
  <findings name="Sound"/>
  <rule name="Matroska" value="Format" tracktype="General" operator="=">Matroska</rule>
  <rule name="The container has CRCs" value="matroska.crcs" operator="=" level="warn">true</rule>
  <rule name="FFV1" value="Format" tracktype="Video" occurrence="all" operator="=">FFV1</rule>
  <rule name="Version 3" value="ffv1.version" tracktype="Video" occurrence="all" operator="=">3</rule>
  <rule name="Every frame is a keyframe" value="ffv1.gop_size" tracktype="Video" occurrence="all" operator="=">1</rule>
  <rule name="Slices have CRCs" value="ffv1.slice_crcs" tracktype="Video" occurrence="all" operator="=">true</rule>
  <rule name="Says whether it is interlaced" value="ScanType" tracktype="Video" occurrence="all" operator="exists" level="warn"/>
  <rule name="Any audio is PCM or FLAC" value="Format" tracktype="Audio" operator="must not match">^(?!(PCM|FLAC)$)</rule>
</policy>
