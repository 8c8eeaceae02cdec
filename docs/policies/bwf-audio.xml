<?xml version="1.0" encoding="UTF-8"?>
<policy type="and" name="BWF audio" applies-to="audio/*">
  <description>Broadcast WAVE: linear PCM of 24 bits, at 48 or 96 kHz, that says who made it.</description>
  <findings name="Sound"/>
  <rule name="Broadcast WAVE" value="profiles" operator="=">BWF</rule>
  <rule name="PCM" value="Format" tracktype="Audio" operator="=">PCM</rule>
  <rule name="24 bits" value="BitDepth" tracktype="Audio" operator="=">24</rule>
  <policy type="or" name="48 or 96 kHz">
    <rule name="48 kHz" value="SamplingRate" tracktype="Audio" operator="=">48000</rule>
    <rule name="96 kHz" value="SamplingRate" tracktype="Audio" operator="=">96000</rule>
  </policy>
  <rule name="Mono or stereo" value="Channels" tracktype="Audio" operator="&lt;=">2</rule>
  <policy type="and" name="Described" level="warn">
    <rule name="Originator" value="wave.bext.originator" operator="exists"/>
    <rule name="Coding history" value="wave.bext.coding_history" operator="exists"/>
  </policy>
</policy>
