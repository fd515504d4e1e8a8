// Draws the page's model with three.js, and turns it by pointer or keyboard.
(() => {
  const canvas = document.getElementById("model");
  function giveUp(reason) {
    canvas.hidden = true;
    document.getElementById("hint").textContent = `${reason} The model is under Downloads.`;
  }
  const context = canvas.getContext("webgl2", { antialias: true, alpha: true });
  if (!context) return giveUp("This browser has no WebGL 2.");

  const renderer = new THREE.WebGLRenderer({ canvas, context, alpha: true });
  renderer.outputEncoding = THREE.sRGBEncoding;
  const scene = new THREE.Scene();
  const camera = new THREE.PerspectiveCamera(24, 1, 0.1, 50);
  camera.position.z = 5.2;
  const table = new THREE.Group();
  scene.add(table);

  // A grey room with three soft boxes: what a polished shell reflects.
  const room = new THREE.Scene();
  room.background = new THREE.Color(0.36, 0.36, 0.38);
  for (const [x, y, z, width, height, light] of [
    [-5, 5, 6, 4, 5, 11],
    [8, 0, 4, 2, 7, 4],
    [0, 9, -3, 6, 3, 4],
  ]) {
    const glow = new THREE.MeshBasicMaterial({ color: new THREE.Color(light, light, light * 0.95) });
    const box = new THREE.Mesh(new THREE.PlaneGeometry(width, height), glow);
    box.position.set(x, y, z);
    box.lookAt(0, 0, 0);
    room.add(box);
  }
  scene.environment = new THREE.PMREMGenerator(renderer).fromScene(room, 0.02).texture;

  let pending = false;
  function draw() {
    if (pending) return;
    pending = true;
    requestAnimationFrame(() => {
      pending = false;
      const side = Math.round(canvas.clientWidth * Math.min(devicePixelRatio, 2));
      if (canvas.width !== side || canvas.height !== side) renderer.setSize(side, side, false);
      renderer.render(scene, camera);
      if (table.children.length) canvas.dataset.frames = Number(canvas.dataset.frames || 0) + 1;
    });
  }
  function turn(right, down) {
    table.rotateOnWorldAxis(new THREE.Vector3(0, 1, 0), right);
    table.rotateOnWorldAxis(new THREE.Vector3(1, 0, 0), down);
    draw();
  }
  function zoom(factor) {
    camera.zoom = Math.min(Math.max(camera.zoom * factor, 0.5), 6);
    camera.updateProjectionMatrix();
    draw();
  }

  // This three.js is older than glTF's iridescence, so the reflections are tinted by their angle.
  function addNacre(material, strength) {
    const film = `
      float phase = 2.1 * abs(dot(normal, normalize(vViewPosition)));
      vec3 film = cos(6.2832 * (phase + vec3(0.0, 0.36, 0.25)));
      outgoingLight *= 1.0 + ${strength.toFixed(3)} * 0.19 * film;`;
    material.onBeforeCompile = (shader) => {
      const last = "#include <output_fragment>";
      shader.fragmentShader = shader.fragmentShader.replace(last, `${film}\n${last}`);
    };
    material.customProgramCacheKey = () => film;
  }

  function show({ scene: shell }) {
    const pose = new THREE.Matrix3().set(...canvas.dataset.pose.split(" ").map(Number));
    shell.applyMatrix4(new THREE.Matrix4().setFromMatrix3(pose));
    const box = new THREE.Box3().setFromObject(shell, true);
    shell.position.sub(box.getCenter(new THREE.Vector3()));
    table.scale.setScalar(1.85 / Math.max(...box.getSize(new THREE.Vector3()).toArray()));
    shell.traverse((part) => {
      for (const name of ["map", "normalMap", "roughnessMap"]) {
        if (part.material?.[name]) part.material[name].anisotropy = 8;
      }
      const nacre = part.material?.userData.gltfExtensions?.KHR_materials_iridescence;
      if (nacre) addNacre(part.material, nacre.iridescenceFactor);
    });
    table.add(shell);
    draw();
  }
  const bytes = Uint8Array.from(atob(window.SHELL_MODEL), (letter) => letter.charCodeAt(0));
  new THREE.GLTFLoader().parse(bytes.buffer, "", show, () => giveUp("The model did not load."));

  let held = null;
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    held = event;
  });
  canvas.addEventListener("lostpointercapture", () => (held = null));
  canvas.addEventListener("pointermove", (event) => {
    if (!held) return;
    const pace = 4 / canvas.clientWidth;
    turn((event.clientX - held.clientX) * pace, (event.clientY - held.clientY) * pace);
    held = event;
  });
  // The wheel scrolls the page until the model has been clicked.
  canvas.addEventListener("wheel", (event) => {
    if (document.activeElement !== canvas) return;
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.1 : 1 / 1.1);
  }, { passive: false });
  const keys = {
    ArrowLeft: () => turn(-0.2, 0),
    ArrowRight: () => turn(0.2, 0),
    ArrowUp: () => turn(0, -0.2),
    ArrowDown: () => turn(0, 0.2),
    "+": () => zoom(1.2),
    "=": () => zoom(1.2),
    "-": () => zoom(1 / 1.2),
  };
  canvas.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  addEventListener("resize", draw);
})();
