/**
 * Poses a crowd on the GPU. The first pass samples and blends each joint's baked position, rotation and scale, as the
 * engine's mixer does. The second multiplies them up the hierarchy. Baked matrices would spare that, but a blend of
 * matrices shrinks limbs, and is not the pose that the engine draws.
 */
import type { Engine, Mesh, Object3D, Renderer, RenderTarget, Texture } from '../types.js';
import { programFault } from './link-guard.js';

/** All these textures are lists of texels, wrapped at this width. A matrix is three texels, its rows. */
export const WIDTH = 1536;

export const FETCH = `vec4 prefabFetch(highp sampler2D list,int i){return texelFetch(list,ivec2(i%${WIDTH},i/${WIDTH}),0);}\n`;

/** A rig and its clips, as the passes read them. */
export interface BakedData {
  /**
   * First four texels for each slot: its joint, and the rows of the matrix that follows the joint's. Then three for each
   * joint of each frame: position, quaternion and scale. Frame 0 is the rest pose, with the parent after the position.
   * In the others, a 1 after the position says that it is animated, and after the scale 1 for that and 2 for the rotation.
   */
  texels: Float32Array;
  joints: number;
  /** The matrices that meshes read: one for each mesh, and one for each bone of each skin. */
  slots: number;
}

/** For each clip that a character plays: a frame, the share of the next, a weight, and 1 if the row is in use. */
export const STATE_SIZE = 4;

const COMMON = `uniform highp sampler2D baked,states,locals;
uniform int joints,slots,clips;
${FETCH}
int texel(){return int(gl_FragCoord.y)*${WIDTH}+int(gl_FragCoord.x);}
vec4 key(int frame,int joint,int channel){return prefabFetch(baked,slots*4+(frame*joints+joint)*3+channel);}
`;

const LOCALS = `
vec4 blend(vec4 a,vec4 b,float t,int channel){
  if(channel!=1)return mix(a,b,t);
  float d=dot(a,b);
  if(d<0.){b=-b;d=-d;}
  if(d>.9995)return normalize(mix(a,b,t));
  float angle=acos(d);
  return normalize(a*sin((1.-t)*angle)+b*sin(t*angle));
}
void main(){
  int i=texel()/3,row=i/joints,joint=i%joints;
  if(prefabFetch(states,row*clips).w==0.)discard;
  vec4 pose[3]=vec4[3](vec4(0.),vec4(0.),vec4(0.));
  vec3 total=vec3(0.);
  for(int clip=0;clip<clips;clip++){
    vec4 state=prefabFetch(states,row*clips+clip);
    if(state.z<=0.)continue;
    int frame=int(state.x),flags=int(key(frame,joint,2).w);
    vec3 animated=vec3(key(frame,joint,0).w,flags>>1,flags&1);
    for(int c=0;c<3;c++){
      if(animated[c]==0.)continue;
      vec4 value=key(frame,joint,c);
      if(state.y>0.)value=blend(value,key(frame+1,joint,c),state.y,c);
      pose[c]=total[c]==0.?value:blend(pose[c],value,state.z/(total[c]+state.z),c);
      total[c]+=state.z;
    }
  }
  for(int c=0;c<3;c++)if(total[c]<1.)pose[c]=total[c]==0.?key(0,joint,c):blend(pose[c],key(0,joint,c),1.-total[c],c);
  int r=texel()%3;
  vec3 axis=vec3(r==0,r==1,r==2),q=-pose[1].xyz;
  gl_FragColor=vec4((axis+2.*cross(q,cross(q,axis)+pose[1].w*axis))*pose[2].xyz,pose[0][r]);
}`;

const MATRICES = `
mat4 rowsAt(highp sampler2D list,int i){
  return mat4(prefabFetch(list,i),prefabFetch(list,i+1),prefabFetch(list,i+2),vec4(0.,0.,0.,1.));
}
void main(){
  int i=texel()/3,row=i/slots,slot=i%slots;
  if(prefabFetch(states,row*clips).w==0.)discard;
  mat4 rows=rowsAt(baked,slot*4+1);
  for(int joint=int(prefabFetch(baked,slot*4).x);joint>0;joint=int(key(0,joint,0).w))
    rows=rows*rowsAt(locals,(row*joints+joint)*3);
  gl_FragColor=rows[texel()%3];
}`;

export const linesFor = (texels: number) => Math.max(1, Math.ceil(texels / WIDTH));

export function listTexture({ DataTexture, RGBAFormat, FloatType }: Engine, texels: Float32Array): Texture {
  return Object.assign(new DataTexture(texels, WIDTH, texels.length / 4 / WIDTH, RGBAFormat, FloatType), {
    needsUpdate: true,
  });
}

export const canPose = ({ capabilities, extensions }: Renderer) =>
  capabilities.isWebGL2 && extensions.has('EXT_color_buffer_float');

export class PosePasses {
  /** The posed matrices: `slots` for each row. */
  readonly poses: { value: Texture | null } = { value: null };
  /** `STATE_SIZE` numbers for each of the `clips` of each row. */
  states = new Float32Array(0);
  /** The most clips that any row has played at once. An interrupted fade has three or more. */
  readonly clips = { value: 2 };
  #v3d: Engine;
  #data: BakedData;
  #uniforms: Record<'baked' | 'states' | 'locals', { value: Texture | null }>;
  #quads: Mesh[];
  #camera: Object3D;
  #targets: RenderTarget[] = [];
  #capacity = 0;

  constructor(v3d: Engine, data: BakedData) {
    this.#v3d = v3d;
    this.#data = data;
    this.#camera = new v3d.OrthographicCamera();
    this.#uniforms = {
      baked: { value: listTexture(v3d, data.texels) },
      states: { value: null },
      locals: { value: null },
    };
    const geometry = new v3d.BufferGeometry();
    geometry.attributes.position = new v3d.BufferAttribute(Float32Array.of(-1, -1, 0, 3, -1, 0, -1, 3, 0), 3);
    this.#quads = [LOCALS, MATRICES].map((main) => {
      const material = new v3d.ShaderMaterial({
        uniforms: {
          ...this.#uniforms,
          clips: this.clips,
          joints: { value: data.joints },
          slots: { value: data.slots },
        },
        vertexShader: 'void main(){gl_Position=vec4(position,1.);}',
        fragmentShader: COMMON + main,
        blending: v3d.NoBlending,
        depthTest: false,
      });
      return Object.assign(new v3d.Mesh(geometry, material), { frustumCulled: false });
    });
  }

  /** The rows that the largest texture holds. */
  mostRows({ capabilities }: Renderer): number {
    return Math.floor((capabilities.maxTextureSize * WIDTH) / (3 * Math.max(this.#data.joints, this.#data.slots)));
  }

  /** Makes room for so many rows, or gives back what is far more than they need. `states` must be written after it. */
  reserve(renderer: Renderer, rows: number, clips: number): void {
    if (rows <= this.#capacity && this.#capacity <= 4 * rows + 64 && clips <= this.clips.value) return;
    this.clips.value = Math.max(clips, this.clips.value);
    this.#freeRows();
    const { WebGLRenderTarget, FloatType, NearestFilter } = this.#v3d;
    const capacity = Math.min(Math.ceil(1.25 * rows) + 32, this.mostRows(renderer));
    this.#capacity = capacity;
    const options = { type: FloatType, minFilter: NearestFilter, magFilter: NearestFilter, depthBuffer: false };
    this.#targets = [this.#data.joints, this.#data.slots].map(
      (count) => new WebGLRenderTarget(WIDTH, linesFor(capacity * count * 3), options),
    );
    this.states = new Float32Array(linesFor(capacity * this.clips.value) * WIDTH * 4);
    this.#uniforms.states.value = listTexture(this.#v3d, this.states);
    this.#uniforms.locals.value = this.#targets[0]!.texture;
    this.poses.value = this.#targets[1]!.texture;
  }

  /** Returns the reason if this device cannot run the passes. */
  run(renderer: Renderer, rows: number): string | undefined {
    const { autoClear, xr } = renderer;
    const { enabled } = xr;
    const before = [renderer.getRenderTarget(), renderer.getActiveCubeFace(), renderer.getActiveMipmapLevel()] as const;
    this.#uniforms.states.value!.needsUpdate = true;
    renderer.autoClear = xr.enabled = false;
    try {
      this.#targets.forEach((target, i) => {
        target.viewport.w = linesFor(rows * 3 * (i ? this.#data.slots : this.#data.joints));
        renderer.setRenderTarget(target);
        renderer.render(this.#quads[i]!, this.#camera);
      });
    } finally {
      renderer.autoClear = autoClear;
      xr.enabled = enabled;
      renderer.setRenderTarget(...before);
    }
    return programFault(renderer, this.#quads[0]!.material) ?? programFault(renderer, this.#quads[1]!.material);
  }

  #freeRows(): void {
    this.#uniforms.states.value?.dispose();
    for (const target of this.#targets) target.dispose();
  }

  dispose(): void {
    this.#freeRows();
    this.#uniforms.baked.value!.dispose();
    for (const { geometry, material } of this.#quads) for (const each of [geometry, material]) each.dispose();
  }
}
