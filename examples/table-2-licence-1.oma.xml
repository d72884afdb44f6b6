<?xml version="1.0" encoding="UTF-8"?>
<!-- Table 2 of the paper, licence 1: listen to song A or B once, before the end of the month. -->
<o-ex:rights xmlns:o-ex="http://odrl.net/1.1/ODRL-EX" xmlns:o-dd="http://odrl.net/1.1/ODRL-DD">
  <o-ex:context>
    <o-dd:version>2.0</o-dd:version>
    <o-dd:uid>urn:example:licence:table-2-1</o-dd:uid>
  </o-ex:context>
  <o-ex:agreement>
    <o-ex:asset>
      <o-ex:context><o-dd:uid>cid:song-a</o-dd:uid></o-ex:context>
    </o-ex:asset>
    <o-ex:asset>
      <o-ex:context><o-dd:uid>cid:song-b</o-dd:uid></o-ex:context>
    </o-ex:asset>
    <o-ex:permission>
      <o-dd:play>
        <o-ex:constraint>
          <o-dd:count>1</o-dd:count>
          <o-dd:datetime><o-dd:end>2026-01-31T23:59:59Z</o-dd:end></o-dd:datetime>
        </o-ex:constraint>
      </o-dd:play>
    </o-ex:permission>
  </o-ex:agreement>
</o-ex:rights>
