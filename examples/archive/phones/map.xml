<rights xmlns="http://odrl.net/1.1/ODRL-EX" xmlns:dd="http://odrl.net/1.1/ODRL-DD">
  <context><dd:version>2.0</dd:version><dd:uid>urn:example:licence:map</dd:uid></context>
  <agreement>
    <asset>
      <context><dd:uid>cid:map</dd:uid></context>
      <inherit><context><dd:uid>urn:example:atlas</dd:uid></context></inherit>
    </asset>
    <permission>
      <dd:display/>
    </permission>
  </agreement>
</rights>
