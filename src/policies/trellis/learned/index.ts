export { prepareLearnedPredictor } from "./learned-predictor.js";
export { type LearnedModel, learnedModelSchema } from "./model.js";
