/** In the page: a stand-in for a VR headset or an AR phone, whose frames and presses a test makes by hand. */

const poseAt = (position, target) => {
  const eye = new v3d.Vector3(...position);
  const matrix = new v3d.Matrix4().lookAt(eye, new v3d.Vector3(...target), new v3d.Vector3(0, 1, 0)).setPosition(eye);
  return { matrix: matrix.elements };
};

/** Starts a session with `begin`, which by default asks the engine for `mode`. */
export async function enterXr(mode = 'immersive-vr', begin = () => app.initWebXR(mode, 'local')) {
  const gl = app.renderer.getContext();
  const { drawingBufferWidth: width, drawingBufferHeight: height } = gl;
  const space = { getOffsetReferenceSpace: () => space };
  let nextFrame;
  let head = poseAt([0, 0, 0], [0, 0, -1]);
  const session = Object.assign(new EventTarget(), {
    renderState: {},
    inputSources: [],
    visibilityState: 'visible',
    updateRenderState() {},
    cancelAnimationFrame() {},
    requestReferenceSpace: async () => space,
    requestAnimationFrame: (callback) => void (nextFrame = callback),
  });
  const projectionMatrix = new v3d.PerspectiveCamera(60, width / height, 0.1, 100).projectionMatrix.elements;
  const xrFrame = {
    session,
    getViewerPose: () => ({ views: [{ transform: head, projectionMatrix }] }),
    getPose: (raySpace) => (raySpace.transform ? raySpace : null),
  };
  const send = (type, fields) => session.dispatchEvent(Object.assign(new Event(type), { frame: xrFrame }, fields));

  Object.defineProperty(navigator, 'xr', { value: { requestSession: async () => session } });
  gl.makeXRCompatible = async () => {};
  window.XRRigidTransform = class {};
  window.XRWebGLLayer = class {
    framebuffer = null;
    framebufferWidth = width;
    framebufferHeight = height;
    getViewport = () => ({ x: 0, y: 0, width, height });
  };
  app.run();
  await new Promise((resolve) => {
    app.renderer.xr.addEventListener('sessionstart', resolve);
    begin();
  });

  return {
    look: (position, target) => void (head = poseAt(position, target)),

    /** Runs one frame of the app, and gives its pixels. */
    frame() {
      nextFrame(0, xrFrame);
      const pixels = new Uint8Array(width * height * 4);
      gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
      return pixels;
    },

    /** A hand's controller or, with the mode 'screen', a finger on a phone. */
    connect(targetRayMode = 'tracked-pointer') {
      const inputSource = { targetRayMode, handedness: 'none', targetRaySpace: {}, profiles: [] };
      session.inputSources.push(inputSource);
      send('inputsourceschange', { added: [inputSource], removed: [] });
      return {
        aim: (position, target) => void (inputSource.targetRaySpace.transform = poseAt(position, target)),
        press: () => send('selectstart', { inputSource }),
        release: () => ['select', 'selectend'].forEach((type) => send(type, { inputSource })),
        disconnect: () => send('inputsourceschange', { added: [], removed: session.inputSources.splice(0) }),
      };
    },
  };
}
