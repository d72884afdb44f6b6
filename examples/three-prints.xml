<rights xmlns="http://odrl.net/1.1/ODRL-EX" xmlns:dd="http://odrl.net/1.1/ODRL-DD">
  <context><dd:version>2.0</dd:version><dd:uid>urn:example:three-prints</dd:uid></context>
  <agreement>
    <asset><context><dd:uid>cid:score</dd:uid></context></asset>
    <permission>
      <dd:print><constraint><dd:count>3</dd:count></constraint></dd:print>
    </permission>
  </agreement>
</rights>
