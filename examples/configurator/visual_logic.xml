<xml xmlns="http://www.w3.org/1999/xhtml">
<tab name="init" type="InitTab" active="false"></tab>
<tab name="main" type="MainTab" active="true">
<block x="20" y="20" type="Prefab/whenDragged"><value name="SUBJECT">
<block type="Prefab/trait"><field name="NAME">module</field></block></value><statement name="START">
<block type="variables_set"><field name="VAR">chosen</field><value name="VALUE">
<block type="Prefab/thisEntity"></block></value><next>
<block type="Prefab/stopMoving"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value></block></next></block></statement><statement name="DROP">
<block type="Prefab/moveTo"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><field name="FACE">FALSE</field><value name="TARGET">
<block type="Prefab/nearest"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">slot</field></block></value><value name="TRAIT">
<block type="Prefab/trait"><field name="NAME"></field></block></value><value name="TO">
<block type="Prefab/thisEntity"></block></value><value name="WITHIN"><shadow type="math_number"><field name="NUM">1</field></shadow></value></block></value><value name="SPEED"><shadow type="math_number"><field name="NUM">8</field></shadow></value><value name="WITHIN"><shadow type="math_number"><field name="NUM">0</field></shadow></value></block></statement></block>
<block x="20" y="420" type="setInterval"><value name="VALUE"><shadow type="math_number"><field name="NUM">0.1</field></shadow></value><statement name="DO">
<block type="variables_set"><field name="VAR">total</field><value name="VALUE"><shadow type="math_number"><field name="NUM">0</field></shadow></value><next>
<block type="Prefab/forEach"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME"></field></block></value><value name="TRAIT">
<block type="Prefab/trait"><field name="NAME">module</field></block></value><statement name="DO">
<block type="math_change"><field name="VAR">total</field><value name="DELTA">
<block type="Prefab/getParameter"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><value name="KEY">
<block type="Prefab/parameter"><field name="NAME">price</field></block></value></block></value></block></statement><next>
<block type="setHTMLElemAttribute"><field name="ATTRIBUTE">innerHTML</field><value name="VALUE">
<block type="text_join"><mutation items="2"></mutation><value name="ADD0"><shadow type="text"><field name="TEXT">€ </field></shadow></value><value name="ADD1">
<block type="variables_get"><field name="VAR">total</field></block></value></block></value><value name="ID"><shadow type="text"><field name="TEXT">price</field></shadow></value></block></next></block></next></block></statement></block>
<block x="20" y="680" type="addHTMLElement"><field name="ELEMENT">div</field><field name="MODE">TO</field><value name="ID"><shadow type="text"><field name="TEXT">bar</field></shadow></value><value name="TARGET_ID"><shadow type="text"><field name="TEXT">v3d-container</field></shadow></value><next>
<block type="setHTMLElemAttribute"><field name="ATTRIBUTE">innerHTML</field><value name="VALUE"><shadow type="text"><field name="TEXT">&#60;button id=&#34;seat&#34;&#62;Seat&#60;/button&#62; &#60;button id=&#34;stool&#34;&#62;Stool&#60;/button&#62; &#60;button id=&#34;blue&#34;&#62;Blue&#60;/button&#62; &#60;button id=&#34;rust&#34;&#62;Rust&#60;/button&#62; &#60;button id=&#34;sage&#34;&#62;Sage&#60;/button&#62; &#60;button id=&#34;remove&#34;&#62;Remove&#60;/button&#62; &#60;button id=&#34;save&#34;&#62;Save&#60;/button&#62; &#60;button id=&#34;restore&#34;&#62;Restore&#60;/button&#62;&#60;p id=&#34;price&#34;&#62;&#60;/p&#62;&#60;style&#62;#bar{position:absolute;top:12px;left:12px} #bar p{margin:4px 0;color:#1e2530;font:700 26px sans-serif} #bar button{margin-bottom:4px;padding:7px 12px;border:0;border-radius:6px;background:#1e2530;color:white;font:14px sans-serif;cursor:pointer}&#60;/style&#62;</field></shadow></value><value name="ID"><shadow type="text"><field name="TEXT">bar</field></shadow></value><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">seat</field></shadow></value><statement name="DO">
<block type="variables_set"><field name="VAR">chosen</field><value name="VALUE">
<block type="Prefab/spawn"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">seat</field></block></value><value name="AT">
<block type="objectList"><field name="FIELDNAME">Tray</field></block></value><value name="ROTATION"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="SCALE"><shadow type="math_number"><field name="NUM">1</field></shadow></value><value name="OVERRIDES"><shadow type="Prefab/parameterValue"><field name="NAME"></field><value name="VALUE"><shadow type="math_number"><field name="NUM">0</field></shadow></value></shadow></value><value name="TRAITS"><shadow type="Prefab/traitValue"><field name="NAME"></field><value name="VALUE"><shadow type="logic_boolean"><field name="BOOL">TRUE</field></shadow></value></shadow></value></block></value></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">stool</field></shadow></value><statement name="DO">
<block type="variables_set"><field name="VAR">chosen</field><value name="VALUE">
<block type="Prefab/spawn"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">stool</field></block></value><value name="AT">
<block type="objectList"><field name="FIELDNAME">Tray</field></block></value><value name="ROTATION"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="SCALE"><shadow type="math_number"><field name="NUM">1</field></shadow></value><value name="OVERRIDES"><shadow type="Prefab/parameterValue"><field name="NAME"></field><value name="VALUE"><shadow type="math_number"><field name="NUM">0</field></shadow></value></shadow></value><value name="TRAITS"><shadow type="Prefab/traitValue"><field name="NAME"></field><value name="VALUE"><shadow type="logic_boolean"><field name="BOOL">TRUE</field></shadow></value></shadow></value></block></value></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">blue</field></shadow></value><statement name="DO">
<block type="Prefab/tint"><value name="OBJECT">
<block type="variables_get"><field name="VAR">chosen</field></block></value><value name="COLOR"><shadow type="text"><field name="TEXT">#2f6f8f</field></shadow></value></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">rust</field></shadow></value><statement name="DO">
<block type="Prefab/tint"><value name="OBJECT">
<block type="variables_get"><field name="VAR">chosen</field></block></value><value name="COLOR"><shadow type="text"><field name="TEXT">#d9643a</field></shadow></value></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">sage</field></shadow></value><statement name="DO">
<block type="Prefab/tint"><value name="OBJECT">
<block type="variables_get"><field name="VAR">chosen</field></block></value><value name="COLOR"><shadow type="text"><field name="TEXT">#7fa37a</field></shadow></value></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">remove</field></shadow></value><statement name="DO">
<block type="Prefab/release"><value name="OBJECT">
<block type="variables_get"><field name="VAR">chosen</field></block></value></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">save</field></shadow></value><statement name="DO">
<block type="localStorageSet"><value name="KEY"><shadow type="text"><field name="TEXT">sofa</field></shadow></value><value name="VALUE">
<block type="Prefab/save"></block></value></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">restore</field></shadow></value><statement name="DO">
<block type="Prefab/restore"><value name="TEXT">
<block type="localStorageGet"><value name="KEY"><shadow type="text"><field name="TEXT">sofa</field></shadow></value></block></value></block></statement></block></next></block></next></block></next></block></next></block></next></block></next></block></next></block></next></block></next></block></tab></xml>
