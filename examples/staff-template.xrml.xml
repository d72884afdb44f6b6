<?xml version="1.0"?>
<!-- An AD RMS template: anyone may view, and the records office may print until the end of 2026. -->
<XrML version="1.2" xmlns="">
  <BODY type="Microsoft Official Rights Template">
    <ISSUEDTIME>2026-01-05T09:00</ISSUEDTIME>
    <DESCRIPTOR>
      <OBJECT>
        <ID type="MS-GUID">{00000000-0000-4000-8000-000000000001}</ID>
        <NAME>LCID 1033:NAME Staff only:DESCRIPTION For internal papers;</NAME>
      </OBJECT>
    </DESCRIPTOR>
    <WORK>
      <OBJECT><ID type=""/></OBJECT>
      <RIGHTSGROUP name="Main-Rights">
        <RIGHTSLIST>
          <VIEW>
            <CONDITIONLIST>
              <ACCESS><PRINCIPAL><OBJECT><ID type="Internal">ANYONE</ID></OBJECT></PRINCIPAL></ACCESS>
            </CONDITIONLIST>
          </VIEW>
          <PRINT>
            <CONDITIONLIST>
              <ACCESS>
                <PRINCIPAL><OBJECT><ID type="Windows"/><NAME>records@example.com</NAME></OBJECT></PRINCIPAL>
              </ACCESS>
              <TIME><RANGETIME><FROM>2026-01-05T09:00</FROM><UNTIL>2027-01-01T00:00</UNTIL></RANGETIME></TIME>
            </CONDITIONLIST>
          </PRINT>
        </RIGHTSLIST>
      </RIGHTSGROUP>
    </WORK>
  </BODY>
</XrML>
