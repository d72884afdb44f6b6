<?xml version="1.0" encoding="UTF-8"?>
<!-- The publisher lets a shop issue grants to print a score, and lets members of a club play the album.
     The club certifies one member. Trust only urn:example:publisher, and all of it still holds. -->
<licenseGroup xmlns="urn:mpeg:mpeg21:2003:01-REL-R-NS" xmlns:sx="urn:mpeg:mpeg21:2003:01-REL-SX-NS"
    xmlns:mx="urn:mpeg:mpeg21:2003:01-REL-MX-NS" xmlns:dsig="http://www.w3.org/2000/09/xmldsig#">
  <license licenseId="urn:example:licence:publisher">
    <grant>
      <forAll varName="buyer"/>
      <keyHolder><info><dsig:KeyName>urn:example:shop</dsig:KeyName></info></keyHolder>
      <issue/>
      <grant>
        <keyHolder varRef="buyer"/>
        <mx:print/>
        <digitalResource><nonSecureIndirect URI="urn:example:score"/></digitalResource>
      </grant>
    </grant>
    <grant>
      <forAll varName="member">
        <propertyPossessor>
          <sx:propertyUri definition="urn:example:club-member"/>
          <trustedRootIssuers>
            <keyHolder><info><dsig:KeyName>urn:example:club</dsig:KeyName></info></keyHolder>
          </trustedRootIssuers>
        </propertyPossessor>
      </forAll>
      <principal varRef="member"/>
      <mx:play/>
      <digitalResource><nonSecureIndirect URI="urn:example:album" Type="audio/mpeg"/></digitalResource>
    </grant>
    <issuer>
      <keyHolder><info><dsig:KeyName>urn:example:publisher</dsig:KeyName></info></keyHolder>
    </issuer>
  </license>
  <license licenseId="urn:example:licence:sale">
    <grant>
      <keyHolder><info><dsig:KeyName>urn:example:customer</dsig:KeyName></info></keyHolder>
      <mx:print/>
      <digitalResource><nonSecureIndirect URI="urn:example:score"/></digitalResource>
    </grant>
    <issuer>
      <keyHolder><info><dsig:KeyName>urn:example:shop</dsig:KeyName></info></keyHolder>
    </issuer>
  </license>
  <license licenseId="urn:example:licence:membership">
    <grant>
      <keyHolder><info><dsig:KeyName>urn:example:customer</dsig:KeyName></info></keyHolder>
      <possessProperty/>
      <sx:propertyUri definition="urn:example:club-member"/>
      <validityInterval><notAfter>2026-12-31T23:59:59Z</notAfter></validityInterval>
    </grant>
    <issuer>
      <keyHolder><info><dsig:KeyName>urn:example:club</dsig:KeyName></info></keyHolder>
    </issuer>
  </license>
</licenseGroup>
