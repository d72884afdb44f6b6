<?xml version="1.0" encoding="UTF-8"?>
<!-- Play a film or its making-of, three times in all, within two days of the first play. -->
<r:license xmlns:r="urn:mpeg:mpeg21:2003:01-REL-R-NS" xmlns:sx="urn:mpeg:mpeg21:2003:01-REL-SX-NS"
    xmlns:mx="urn:mpeg:mpeg21:2003:01-REL-MX-NS" xmlns:dsig="http://www.w3.org/2000/09/xmldsig#"
    licenseId="urn:example:licence:rental">
  <r:title>Film rental</r:title>
  <r:grantGroup>
    <r:keyHolder>
      <r:info><dsig:KeyName>urn:example:customer</dsig:KeyName></r:info>
    </r:keyHolder>
    <r:allConditions>
      <r:validityInterval>
        <r:notAfter>2026-12-31T23:59:59Z</r:notAfter>
      </r:validityInterval>
      <sx:exerciseLimit><sx:count>3</sx:count></sx:exerciseLimit>
      <sx:validityIntervalFloating><sx:duration>P2D</sx:duration></sx:validityIntervalFloating>
    </r:allConditions>
    <r:grant>
      <mx:play/>
      <r:digitalResource><r:nonSecureIndirect URI="urn:example:film" Type="video/mp4"/></r:digitalResource>
    </r:grant>
    <r:grant>
      <mx:play/>
      <r:digitalResource><r:nonSecureIndirect URI="urn:example:making-of" Type="video/mp4"/></r:digitalResource>
    </r:grant>
  </r:grantGroup>
</r:license>
