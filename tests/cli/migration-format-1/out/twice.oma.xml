<?xml version="1.0" encoding="UTF-8"?>
<r:license xmlns:r="urn:mpeg:mpeg21:2003:01-REL-R-NS" xmlns:sx="urn:mpeg:mpeg21:2003:01-REL-SX-NS"
    xmlns:mx="urn:mpeg:mpeg21:2003:01-REL-MX-NS" xmlns:dsig="http://www.w3.org/2000/09/xmldsig#"
    licenseId="urn:uuid:39a53c23-88cc-8fe5-987d-4bba346e851e">
  <r:grant>
    <mx:print/>
    <r:digitalResource>
      <r:nonSecureIndirect URI="cid:b"/>
    </r:digitalResource>
    <sx:exerciseLimit>
      <r:serviceReference>
        <sx:anonymousStateService/>
        <r:serviceParameters>
          <r:datum>
            <sx:stateDistinguisher>urn:uuid:39a53c23-88cc-8fe5-987d-4bba346e851e#meter-1</sx:stateDistinguisher>
          </r:datum>
        </r:serviceParameters>
      </r:serviceReference>
      <sx:count>2</sx:count>
    </sx:exerciseLimit>
  </r:grant>
</r:license>
