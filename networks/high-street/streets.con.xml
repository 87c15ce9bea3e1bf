<connections>
    <!-- At Market, the second lane of High Street is for left turns only. -->
    <connection from="West-Market" to="Market-Bridge" fromLane="0" toLane="0"/>
    <connection from="West-Market" to="Market-Station" fromLane="0" toLane="0"/>
    <connection from="West-Market" to="Market-Church" fromLane="1" toLane="0"/>
    <connection from="Station-Market" to="Market-Church" fromLane="0" toLane="0"/>
    <connection from="Station-Market" to="Market-West" fromLane="0" toLane="0"/>
    <connection from="Station-Market" to="Market-Bridge" fromLane="1" toLane="0"/>
    <!-- At Mill, the left turn into Mill Lane is banned. -->
    <delete from="East-Mill" to="Mill-Farm"/>
</connections>
