<xml xmlns="http://www.w3.org/1999/xhtml">
 <tab name="init" type="InitTab" active="false">
 </tab>
 <tab name="main" type="MainTab" active="true">
  <block x="20" y="20" type="addHTMLElement">
   <field name="ELEMENT">div</field>
   <field name="MODE">TO</field>
   <value name="ID">
    <shadow type="text">
     <field name="TEXT">bar</field>
    </shadow>
   </value>
   <value name="TARGET_ID">
    <shadow type="text">
     <field name="TEXT">v3d-container</field>
    </shadow>
   </value>
   <next>
    <block type="setHTMLElemAttribute">
     <field name="ATTRIBUTE">innerHTML</field>
     <value name="VALUE">
      <shadow type="text">
       <field name="TEXT">&#60;button id=&#34;chair&#34;&#62;Chair&#60;/button&#62; &#60;button id=&#34;table&#34;&#62;Table&#60;/button&#62; &#60;button id=&#34;sofa&#34;&#62;Sofa&#60;/button&#62; &#60;button id=&#34;plant&#34;&#62;Plant&#60;/button&#62; &#60;button id=&#34;turn&#34;&#62;Turn&#60;/button&#62; &#60;button id=&#34;save&#34;&#62;Save&#60;/button&#62; &#60;button id=&#34;restore&#34;&#62;Restore&#60;/button&#62; &#60;button id=&#34;clear&#34;&#62;Clear&#60;/button&#62; &#60;style&#62;#bar{position:absolute;top:12px;left:12px} #bar button{margin-bottom:4px;padding:7px 12px;border:0;border-radius:6px;background:#1e2530;color:white;font:14px sans-serif;cursor:pointer}&#60;/style&#62;</field>
      </shadow>
     </value>
     <value name="ID">
      <shadow type="text">
       <field name="TEXT">bar</field>
      </shadow>
     </value>
     <next>
      <block type="eventHTMLElem">
       <field name="EVENT">click</field>
       <value name="ID">
        <shadow type="text">
         <field name="TEXT">chair</field>
        </shadow>
       </value>
       <statement name="DO">
        <block type="Prefab/startPlacing">
         <value name="ARCHETYPE">
          <block type="Prefab/archetype">
           <field name="NAME">chair</field>
          </block>
         </value>
         <value name="SURFACES">
          <block type="objectList">
           <field name="FIELDNAME">Floor</field>
          </block>
         </value>
         <value name="GRID">
          <shadow type="math_number">
           <field name="NUM">0.5</field>
          </shadow>
         </value>
         <value name="TURN">
          <shadow type="math_number">
           <field name="NUM">90</field>
          </shadow>
         </value>
        </block>
       </statement>
       <next>
        <block type="eventHTMLElem">
         <field name="EVENT">click</field>
         <value name="ID">
          <shadow type="text">
           <field name="TEXT">table</field>
          </shadow>
         </value>
         <statement name="DO">
          <block type="Prefab/startPlacing">
           <value name="ARCHETYPE">
            <block type="Prefab/archetype">
             <field name="NAME">table</field>
            </block>
           </value>
           <value name="SURFACES">
            <block type="objectList">
             <field name="FIELDNAME">Floor</field>
            </block>
           </value>
           <value name="GRID">
            <shadow type="math_number">
             <field name="NUM">0.5</field>
            </shadow>
           </value>
           <value name="TURN">
            <shadow type="math_number">
             <field name="NUM">90</field>
            </shadow>
           </value>
          </block>
         </statement>
         <next>
          <block type="eventHTMLElem">
           <field name="EVENT">click</field>
           <value name="ID">
            <shadow type="text">
             <field name="TEXT">sofa</field>
            </shadow>
           </value>
           <statement name="DO">
            <block type="Prefab/startPlacing">
             <value name="ARCHETYPE">
              <block type="Prefab/archetype">
               <field name="NAME">sofa</field>
              </block>
             </value>
             <value name="SURFACES">
              <block type="objectList">
               <field name="FIELDNAME">Floor</field>
              </block>
             </value>
             <value name="GRID">
              <shadow type="math_number">
               <field name="NUM">0.5</field>
              </shadow>
             </value>
             <value name="TURN">
              <shadow type="math_number">
               <field name="NUM">90</field>
              </shadow>
             </value>
            </block>
           </statement>
           <next>
            <block type="eventHTMLElem">
             <field name="EVENT">click</field>
             <value name="ID">
              <shadow type="text">
               <field name="TEXT">plant</field>
              </shadow>
             </value>
             <statement name="DO">
              <block type="Prefab/startPlacing">
               <value name="ARCHETYPE">
                <block type="Prefab/archetype">
                 <field name="NAME">plant</field>
                </block>
               </value>
               <value name="SURFACES">
                <block type="objectList">
                 <field name="FIELDNAME">Floor</field>
                </block>
               </value>
               <value name="GRID">
                <shadow type="math_number">
                 <field name="NUM">0.5</field>
                </shadow>
               </value>
               <value name="TURN">
                <shadow type="math_number">
                 <field name="NUM">90</field>
                </shadow>
               </value>
              </block>
             </statement>
             <next>
              <block type="eventHTMLElem">
               <field name="EVENT">click</field>
               <value name="ID">
                <shadow type="text">
                 <field name="TEXT">turn</field>
                </shadow>
               </value>
               <statement name="DO">
                <block type="Prefab/turnPlacing">
                </block>
               </statement>
               <next>
                <block type="eventHTMLElem">
                 <field name="EVENT">click</field>
                 <value name="ID">
                  <shadow type="text">
                   <field name="TEXT">save</field>
                  </shadow>
                 </value>
                 <statement name="DO">
                  <block type="localStorageSet">
                   <value name="KEY">
                    <shadow type="text">
                     <field name="TEXT">room</field>
                    </shadow>
                   </value>
                   <value name="VALUE">
                    <block type="Prefab/save">
                    </block>
                   </value>
                  </block>
                 </statement>
                 <next>
                  <block type="eventHTMLElem">
                   <field name="EVENT">click</field>
                   <value name="ID">
                    <shadow type="text">
                     <field name="TEXT">restore</field>
                    </shadow>
                   </value>
                   <statement name="DO">
                    <block type="Prefab/restore">
                     <value name="TEXT">
                      <block type="localStorageGet">
                       <value name="KEY">
                        <shadow type="text">
                         <field name="TEXT">room</field>
                        </shadow>
                       </value>
                      </block>
                     </value>
                    </block>
                   </statement>
                   <next>
                    <block type="eventHTMLElem">
                     <field name="EVENT">click</field>
                     <value name="ID">
                      <shadow type="text">
                       <field name="TEXT">clear</field>
                      </shadow>
                     </value>
                     <statement name="DO">
                      <block type="Prefab/releaseAll">
                       <value name="ARCHETYPE">
                        <block type="Prefab/archetype">
                         <field name="NAME"></field>
                        </block>
                       </value>
                      </block>
                     </statement>
                     <next>
                      <block type="Prefab/whenPlaced">
                       <value name="ARCHETYPE">
                        <block type="Prefab/archetype">
                         <field name="NAME"></field>
                        </block>
                       </value>
                       <statement name="DO">
                        <block type="PrefabSync/share">
                         <field name="PERSISTENT">TRUE</field>
                         <field name="FREQUENCY">batched</field>
                         <field name="PRIORITY">normal</field>
                         <value name="OBJECT">
                          <block type="Prefab/thisEntity">
                          </block>
                         </value>
                         <value name="TRAITS">
                          <shadow type="text">
                           <field name="TEXT">transform</field>
                          </shadow>
                         </value>
                        </block>
                       </statement>
                       <next>
                        <block type="PrefabSync/connect">
                         <value name="URL">
                          <shadow type="text">
                           <field name="TEXT"></field>
                          </shadow>
                         </value>
                         <value name="ROOM">
                          <shadow type="text">
                           <field name="TEXT">room-planner</field>
                          </shadow>
                         </value>
                        </block>
                       </next>
                      </block>
                     </next>
                    </block>
                   </next>
                  </block>
                 </next>
                </block>
               </next>
              </block>
             </next>
            </block>
           </next>
          </block>
         </next>
        </block>
       </next>
      </block>
     </next>
    </block>
   </next>
  </block>
 </tab>
</xml>
