<?xml version="1.0" encoding="UTF-8"?>
<!-- Table 2 of the paper, licence 2: listen to song A or D ten times. -->
<o-ex:rights xmlns:o-ex="http://odrl.net/1.1/ODRL-EX" xmlns:o-dd="http://odrl.net/1.1/ODRL-DD">
  <o-ex:context>
    <o-dd:version>2.0</o-dd:version>
    <o-dd:uid>urn:example:licence:table-2-2</o-dd:uid>
  </o-ex:context>
  <o-ex:agreement>
    <o-ex:asset>
      <o-ex:context><o-dd:uid>cid:song-a</o-dd:uid></o-ex:context>
    </o-ex:asset>
    <o-ex:asset>
      <o-ex:context><o-dd:uid>cid:song-d</o-dd:uid></o-ex:context>
    </o-ex:asset>
    <o-ex:permission>
      <o-dd:play>
        <o-ex:constraint><o-dd:count>10</o-dd:count></o-ex:constraint>
      </o-dd:play>
    </o-ex:permission>
  </o-ex:agreement>
</o-ex:rights>
