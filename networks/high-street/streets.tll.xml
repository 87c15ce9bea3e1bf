<tlLogics>
    <!-- The letters run clockwise from the north approach: right, through and left for each.
         Station has one more, as its westbound lane leads into two. -->
    <tlLogic id="Market" type="static" programID="0" offset="0">
        <phase duration="30" state="rrrGGgrrrGGg"/>
        <phase duration="3" state="rrryygrrryyg"/>
        <phase duration="8" state="rrrrrGrrrrrG"/>
        <phase duration="3" state="rrrrryrrrrry"/>
        <phase duration="23" state="GGgrrrGGgrrr"/>
        <phase duration="3" state="yyyrrryyyrrr"/>
    </tlLogic>
    <!-- The offset is the drive from Market, so eastbound cars meet a green. -->
    <tlLogic id="Station" type="static" programID="0" offset="22">
        <phase duration="42" state="rrrGGGgrrrGGg"/>
        <phase duration="3" state="rrryyyyrrryyy"/>
        <phase duration="22" state="GGgrrrrGGgrrr"/>
        <phase duration="3" state="yyyrrrryyyrrr"/>
    </tlLogic>
</tlLogics>
