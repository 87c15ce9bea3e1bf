<edges>
    <edge id="West-Market" from="West" to="Market" name="High Street" priority="2" speed="13.89" numLanes="2"/>
    <edge id="Market-West" from="Market" to="West" name="High Street" priority="2" speed="13.89" numLanes="1"/>
    <edge id="Market-Station" from="Market" to="Station" name="High Street" priority="2" speed="13.89" numLanes="1"/>
    <edge id="Station-Market" from="Station" to="Market" name="High Street" priority="2" speed="13.89" numLanes="2"/>
    <edge id="Station-Mill" from="Station" to="Mill" name="High Street" priority="2" speed="13.89" numLanes="1"/>
    <edge id="Mill-Station" from="Mill" to="Station" name="High Street" priority="2" speed="13.89" numLanes="1"/>
    <edge id="Mill-East" from="Mill" to="East" name="High Street" priority="2" speed="13.89" numLanes="1"/>
    <edge id="East-Mill" from="East" to="Mill" name="High Street" priority="2" speed="13.89" numLanes="1"/>
    <edge id="Church-Market" from="Church" to="Market" name="Church Street" priority="1" speed="11.11"/>
    <edge id="Market-Church" from="Market" to="Church" name="Church Street" priority="1" speed="11.11"/>
    <edge id="Bridge-Market" from="Bridge" to="Market" name="Bridge Street" priority="1" speed="11.11"/>
    <edge id="Market-Bridge" from="Market" to="Bridge" name="Bridge Street" priority="1" speed="11.11"/>
    <edge id="Park-Station" from="Park" to="Station" name="Park Road" priority="1" speed="11.11"/>
    <edge id="Station-Park" from="Station" to="Park" name="Park Road" priority="1" speed="11.11"/>
    <edge id="Depot-Station" from="Depot" to="Station" name="Depot Road" priority="1" speed="11.11"/>
    <edge id="Station-Depot" from="Station" to="Depot" name="Depot Road" priority="1" speed="11.11"/>
    <edge id="Farm-Mill" from="Farm" to="Mill" name="Mill Lane" priority="1" speed="8.33"/>
    <edge id="Mill-Farm" from="Mill" to="Farm" name="Mill Lane" priority="1" speed="8.33"/>
</edges>
