//! The plan in the school's own FET file.

use crate::foreign::fet::{Document, Placed};
use crate::text::quoted;
use crate::{Error, Report};

pub(super) fn text(report: &Report) -> Result<String, Error> {
    let refuse = |message: String, cure: &str| Error::new("the output", message, cure);
    let no_file = || {
        refuse(
            "a plan is written into the FET file that it was read from, and there is none".to_owned(),
            "choose another format",
        )
    };
    let (input, document) = (&report.input, report.request.original::<Document>().ok_or_else(no_file)?);
    let ids: Vec<_> = report.plan().iter().map(|placed| input.id(placed.row)).collect();
    let plan = report.plan().iter().zip(&ids).map(|(placed, id)| Placed {
        id,
        start: input.scale.local(placed.start).0,
        resource: &input.catalogue.names[placed.resource],
    });
    document.with(&plan.collect::<Vec<_>>()).map_err(|id| {
        refuse(
            format!("the lesson {} or its time is not in the FET file", quoted(&id)),
            "add it in FET, or choose another format",
        )
    })
}
