<rights xmlns="http://odrl.net/1.1/ODRL-EX" xmlns:dd="http://odrl.net/1.1/ODRL-DD">
  <context><dd:version>2.0</dd:version><dd:uid>urn:example:licence:game</dd:uid></context>
  <agreement>
    <asset><context><dd:uid>cid:game</dd:uid></context></asset>
    <permission>
      <dd:execute><constraint><dd:interval>P7D</dd:interval></constraint></dd:execute>
    </permission>
  </agreement>
</rights>
