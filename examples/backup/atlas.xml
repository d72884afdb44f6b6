<rights xmlns="http://odrl.net/1.1/ODRL-EX" xmlns:dd="http://odrl.net/1.1/ODRL-DD">
  <context><dd:version>2.0</dd:version><dd:uid>urn:example:licence:atlas</dd:uid></context>
  <agreement>
    <asset><context><dd:uid>urn:example:atlas</dd:uid></context></asset>
    <permission>
      <dd:print><constraint><dd:count>5</dd:count></constraint></dd:print>
    </permission>
  </agreement>
</rights>
