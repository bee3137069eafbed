/** Loads the glTF extension EXT_mesh_gpu_instancing. */
import { defineFeature } from '../../core/api/feature.js';
import { fields } from '../fields/index.js';
import { loading } from '../loading/index.js';
import { GpuInstances } from './extension.js';

export const gpuInstances = defineFeature({ name: 'gpuInstances', requires: [loading, fields], state: GpuInstances });
