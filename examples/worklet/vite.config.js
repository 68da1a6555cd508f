import volterrac from "volterrac/vite";

export default { plugins: [volterrac({ strict: true })] };
