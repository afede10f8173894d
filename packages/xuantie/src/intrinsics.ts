export { findIntrinsic, intrinsicNames } from './intrinsics/catalogue.ts';
export type {
  InstructionCall,
  IntrinsicContext,
  IntrinsicDefinition,
  IntrinsicParameter,
} from './intrinsics/definition.ts';
export * from './intrinsics/functions.ts';
export { withFcr } from './intrinsics/typed.ts';
