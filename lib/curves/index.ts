export { discountFactor, predictionDeviation, yieldAt, type BradleyCraneCurve, type Curve } from "./curve";
export { mixVolatilities, volatilityAt, type Volatility } from "./volatility";
