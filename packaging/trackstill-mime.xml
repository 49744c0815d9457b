<?xml version="1.0" encoding="UTF-8"?>
<!-- Desktops know GPX, but not these two, and so could not offer a program for them. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/vnd.ant.fit">
    <comment>FIT recording</comment>
    <glob pattern="*.fit"/>
    <magic><match type="string" offset="8" value=".FIT"/></magic>
  </mime-type>
  <mime-type type="application/vnd.garmin.tcx+xml">
    <comment>TCX recording</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.tcx"/>
  </mime-type>
</mime-info>
