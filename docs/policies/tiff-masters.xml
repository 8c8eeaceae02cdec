<?xml version="1.0" encoding="UTF-8"?>
<policy type="and" name="TIFF masters" applies-to="image/tiff">
  <description>One losslessly stored image, at 300 pixels an inch or more, with its colour profile.</description>
  <findings name="Sound">
    <override id="ifd.unaligned" level="mute"/>
    <override id="file.extension-mismatch" level="fail"/>
  </findings>
  <rule name="One image" value="image.count" operator="=">1</rule>
  <rule name="Uncompressed, LZW or Deflate" value="image.compression" operator="matches">^(none|LZW|Deflate)$</rule>
  <rule name="Grey or RGB" value="image.color_space" operator="matches">^(BlackIsZero|RGB)$</rule>
  <rule name="8 or 16 bits" value="image.bits_per_sample" operator="matches">^(8|16)$</rule>
  <policy type="or" name="300 pixels an inch or more">
    <policy type="and" name="In inches">
      <rule name="Unit" value="image.resolution_unit" operator="=">inch</rule>
      <rule name="Across" value="image.x_resolution" operator="&gt;=">300</rule>
      <rule name="Down" value="image.y_resolution" operator="&gt;=">300</rule>
    </policy>
    <policy type="and" name="In centimetres">
      <rule name="Unit" value="image.resolution_unit" operator="=">cm</rule>
      <rule name="Across" value="image.x_resolution" operator="&gt;=">118.11</rule>
      <rule name="Down" value="image.y_resolution" operator="&gt;=">118.11</rule>
    </policy>
  </policy>
  <rule name="Has a colour profile" value="icc.color_space" operator="exists" level="warn"/>
</policy>
