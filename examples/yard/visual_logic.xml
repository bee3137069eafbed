<xml xmlns="http://www.w3.org/1999/xhtml">
 <tab name="init" type="InitTab" active="false">
 </tab>
 <tab name="main" type="MainTab" active="true">
  <block x="20" y="20" type="Prefab/setPoolLimits">
   <field name="WHEN_FULL">recycle-oldest</field>
   <value name="ARCHETYPE">
    <block type="Prefab/archetype">
     <field name="NAME">enemy.grunt</field>
    </block>
   </value>
   <value name="MAX">
    <shadow type="math_number">
     <field name="NUM">27</field>
    </shadow>
   </value>
   <next>
    <block type="setInterval">
     <value name="VALUE">
      <shadow type="math_number">
       <field name="NUM">0.5</field>
      </shadow>
     </value>
     <statement name="DO">
      <block type="variables_set">
       <field name="VAR">grunt</field>
       <value name="VALUE">
        <block type="Prefab/spawn">
         <value name="ARCHETYPE">
          <block type="Prefab/archetype">
           <field name="NAME">enemy.grunt</field>
          </block>
         </value>
         <value name="AT">
          <block type="createVector">
           <value name="X">
            <block type="math_random_int">
             <value name="FROM">
              <shadow type="math_number">
               <field name="NUM">-9</field>
              </shadow>
             </value>
             <value name="TO">
              <shadow type="math_number">
               <field name="NUM">9</field>
              </shadow>
             </value>
            </block>
           </value>
           <value name="Y">
            <block type="math_random_int">
             <value name="FROM">
              <shadow type="math_number">
               <field name="NUM">-11</field>
              </shadow>
             </value>
             <value name="TO">
              <shadow type="math_number">
               <field name="NUM">-8</field>
              </shadow>
             </value>
            </block>
           </value>
           <value name="Z">
            <shadow type="math_number">
             <field name="NUM">0.5</field>
            </shadow>
           </value>
          </block>
         </value>
        </block>
       </value>
       <next>
        <block type="Prefab/addTrait">
         <value name="TRAIT">
          <shadow type="text">
           <field name="TEXT">lifetime</field>
          </shadow>
         </value>
         <value name="OBJECT">
          <block type="variables_get">
           <field name="VAR">grunt</field>
          </block>
         </value>
         <value name="VALUE">
          <shadow type="math_number">
           <field name="NUM">6</field>
          </shadow>
         </value>
        </block>
       </next>
      </block>
     </statement>
     <next>
      <block type="Prefab/whenClicked">
       <value name="ARCHETYPE">
        <block type="Prefab/archetype">
         <field name="NAME">enemy.grunt</field>
        </block>
       </value>
       <statement name="DO">
        <block type="Prefab/spawnStatement">
         <value name="ARCHETYPE">
          <block type="Prefab/archetype">
           <field name="NAME">pickup.coin</field>
          </block>
         </value>
         <value name="AT">
          <block type="Prefab/thisEntity">
          </block>
         </value>
         <value name="TRAITS">
          <block type="dictCreateWith">
           <value name="KEYS">
            <block type="lists_create_with">
             <mutation items="1"></mutation>
             <value name="ADD0">
              <shadow type="text">
               <field name="TEXT">lifetime</field>
              </shadow>
             </value>
            </block>
           </value>
           <value name="VALUES">
            <block type="lists_create_with">
             <mutation items="1"></mutation>
             <value name="ADD0">
              <shadow type="math_number">
               <field name="NUM">3</field>
              </shadow>
             </value>
            </block>
           </value>
          </block>
         </value>
         <next>
          <block type="Prefab/release">
           <value name="OBJECT">
            <block type="Prefab/thisEntity">
            </block>
           </value>
          </block>
         </next>
        </block>
       </statement>
      </block>
     </next>
    </block>
   </next>
  </block>
 </tab>
</xml>
