
// Nodes and links each have a quality of their own, and share one scale.
class MapOfQuality extends LiveMap {
  own(quantity, group, index) {
    return quantity.ofLinks && group === "links" ? quantity.ofLinks[this.time][index] : super.own(quantity, group, index);
  }

  value(group, index) {
    return this.quantity.ofLinks ? this.own(this.quantity, group, index) : super.value(group, index);
  }
}

Object.setPrototypeOf(liveMap, MapOfQuality.prototype);
