<?xml version="1.0" encoding="UTF-8"?>
<!-- Play a film three times during 2026. -->
<o-ex:rights xmlns:o-ex="http://odrl.net/1.1/ODRL-EX" xmlns:o-dd="http://odrl.net/1.1/ODRL-DD">
  <o-ex:context>
    <o-dd:version>2.0</o-dd:version>
    <o-dd:uid>urn:example:licence:rental</o-dd:uid>
  </o-ex:context>
  <o-ex:agreement>
    <o-ex:asset>
      <o-ex:context><o-dd:uid>cid:film</o-dd:uid></o-ex:context>
    </o-ex:asset>
    <o-ex:permission>
      <o-dd:play>
        <o-ex:constraint>
          <o-dd:count>3</o-dd:count>
          <o-dd:datetime>
            <o-dd:start>2026-01-01T00:00:00Z</o-dd:start>
            <o-dd:end>2026-12-31T23:59:59Z</o-dd:end>
          </o-dd:datetime>
        </o-ex:constraint>
      </o-dd:play>
    </o-ex:permission>
  </o-ex:agreement>
</o-ex:rights>
