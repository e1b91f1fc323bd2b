// Embree traces only very large meshes unless it is told otherwise. Here it traces them all.
process.env.CANDELA_EMBREE_FROM = '1';
await import('./precision.test.js');
