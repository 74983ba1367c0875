"""From a planner's equipment list, PM list and work-order export to a case that reads them unedited."""
